/** Other programs' sample files as takes, and takes as such files. Internal. */
@NullMarked
package periscope.io.samples;

import org.jspecify.annotations.NullMarked;
