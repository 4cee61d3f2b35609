/** The commands, which read flags and print. Internal. */
@NullMarked
package periscope.cli;

import org.jspecify.annotations.NullMarked;
