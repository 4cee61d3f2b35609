/**
 * A station's uplink as a radar signal: phones' sounding pilots, from NVIDIA Aerial and
 * OpenAirInterface.
 */
@NullMarked
package periscope.sources.uplink;

import org.jspecify.annotations.NullMarked;
