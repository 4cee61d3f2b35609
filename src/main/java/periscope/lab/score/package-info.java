/** Holds tracks against the truth. Internal. */
@NullMarked
package periscope.lab.score;

import org.jspecify.annotations.NullMarked;
