/** The flight logs of drones, as their programs and their users save them. */
@NullMarked
package periscope.io.flight;

import org.jspecify.annotations.NullMarked;
