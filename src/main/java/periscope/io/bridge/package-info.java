/** Feeds a service from other people's radios, over ZeroMQ. Internal. */
@NullMarked
package periscope.io.bridge;

import org.jspecify.annotations.NullMarked;
