/** Undoes what the radio and other transmitters did to a CPI, before it is correlated. Internal. */
@NullMarked
package periscope.detection.condition;

import org.jspecify.annotations.NullMarked;
