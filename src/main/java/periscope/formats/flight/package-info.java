/** The flight logs of drones, as their programs and their users save them. */
@NullMarked
package periscope.formats.flight;

import org.jspecify.annotations.NullMarked;
