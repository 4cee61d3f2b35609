/** The HTTP port: health, metrics, the JSON API and the dashboard. Internal. */
@NullMarked
package periscope.service.monitor;

import org.jspecify.annotations.NullMarked;
