/** Precoding, patterns and design: from a site and its users' channels to a beam plan. */
@NullMarked
package periscope.beam;

import org.jspecify.annotations.NullMarked;
