/** Pictures for people: heat maps and line charts, as PNG. Internal. */
@NullMarked
package periscope.formats.chart;

import org.jspecify.annotations.NullMarked;
