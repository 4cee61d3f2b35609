/** Feeds a service from other people's radios, over ZeroMQ. */
@NullMarked
package periscope.bridge;

import org.jspecify.annotations.NullMarked;
