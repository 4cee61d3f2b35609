/** Complex arrays and the kernels that work on them. Internal. */
@NullMarked
package periscope.signal.dsp;

import org.jspecify.annotations.NullMarked;
