/** Complex arrays and the kernels that work on them. Internal. */
@NullMarked
package periscope.dsp;

import org.jspecify.annotations.NullMarked;
