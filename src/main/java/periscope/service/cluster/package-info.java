/** Fusion across machines, as a Kafka Streams application. Internal. */
@NullMarked
package periscope.service.cluster;

import org.jspecify.annotations.NullMarked;
