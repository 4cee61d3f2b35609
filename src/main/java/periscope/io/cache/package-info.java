/** What is slow to compute at the start, kept from one run to the next. Internal. */
@NullMarked
package periscope.io.cache;

import org.jspecify.annotations.NullMarked;
