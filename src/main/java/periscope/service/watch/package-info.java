/** Watches a surface's own return for changes in the site. Internal. */
@NullMarked
package periscope.service.watch;

import org.jspecify.annotations.NullMarked;
