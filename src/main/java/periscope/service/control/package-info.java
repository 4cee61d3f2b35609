/** The control thread, which makes plans, and the drivers that push them to a surface. Internal. */
@NullMarked
package periscope.service.control;

import org.jspecify.annotations.NullMarked;
