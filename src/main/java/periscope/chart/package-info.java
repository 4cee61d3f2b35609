/** Pictures for people: heat maps and line charts, as PNG. */
package periscope.chart;
