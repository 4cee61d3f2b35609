/** Precoding, patterns and design: from a site and its users' channels to a beam plan. Internal. */
@NullMarked
package periscope.site.beam;

import org.jspecify.annotations.NullMarked;
