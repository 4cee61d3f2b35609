/**
 * One picture from the plots of many sensors. It knows nothing of threads, sockets or brokers.
 * Internal.
 */
@NullMarked
package periscope.tracking.fusion;

import org.jspecify.annotations.NullMarked;
