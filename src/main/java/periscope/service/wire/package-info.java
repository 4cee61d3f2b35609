/**
 * The messages of {@code proto/} to and from the library's types, their framing, and clients.
 * Internal.
 */
@NullMarked
package periscope.service.wire;

import org.jspecify.annotations.NullMarked;
