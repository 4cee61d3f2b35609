/** Pictures for people: heat maps and line charts, as PNG. */
@NullMarked
package periscope.chart;

import org.jspecify.annotations.NullMarked;
