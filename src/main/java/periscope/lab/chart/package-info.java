/** Pictures for people: heat maps and line charts, as PNG. Internal. */
@NullMarked
package periscope.lab.chart;

import org.jspecify.annotations.NullMarked;
