/** A take, which is a readable stream of CPIs, and the ways to play one. */
@NullMarked
package periscope.service.replay;

import org.jspecify.annotations.NullMarked;
