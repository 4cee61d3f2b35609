/** Sends tracks where operators look: ASTERIX, Cursor-on-Target and Kafka. Internal. */
@NullMarked
package periscope.service.publish;

import org.jspecify.annotations.NullMarked;
