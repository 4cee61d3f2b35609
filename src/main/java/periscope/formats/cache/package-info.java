/** What is slow to compute at the start, kept from one run to the next. Internal. */
@NullMarked
package periscope.formats.cache;

import org.jspecify.annotations.NullMarked;
