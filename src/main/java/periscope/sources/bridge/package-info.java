/** Feeds a service from other people's radios, over ZeroMQ. Internal. */
@NullMarked
package periscope.sources.bridge;

import org.jspecify.annotations.NullMarked;
