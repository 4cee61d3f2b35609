/** Figures as people read them; the packages below it read and write files. Internal. */
@NullMarked
package periscope.formats;

import org.jspecify.annotations.NullMarked;
