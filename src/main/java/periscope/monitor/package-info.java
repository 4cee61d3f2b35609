/** The HTTP port: health, metrics, the JSON API and the dashboard. */
@NullMarked
package periscope.monitor;

import org.jspecify.annotations.NullMarked;
