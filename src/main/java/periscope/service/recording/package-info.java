/** The service's own recordings: writing them, and reading them back. Internal. */
@NullMarked
package periscope.service.recording;

import org.jspecify.annotations.NullMarked;
