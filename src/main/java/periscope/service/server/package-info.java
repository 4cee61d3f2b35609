/** The whole service wired together, from the ports to the outputs. Internal. */
@NullMarked
package periscope.service.server;

import org.jspecify.annotations.NullMarked;
