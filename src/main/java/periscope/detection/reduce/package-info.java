/** Takes a wide CPI down to the few samples that its scan needs. Internal. */
@NullMarked
package periscope.detection.reduce;

import org.jspecify.annotations.NullMarked;
