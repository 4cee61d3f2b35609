/** Other programs' sample files as takes, and takes as such files. Internal. */
@NullMarked
package periscope.sources.samples;

import org.jspecify.annotations.NullMarked;
