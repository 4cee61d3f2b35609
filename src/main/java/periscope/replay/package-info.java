/** Recordings, users' sample files and time-domain IQ, as sequences of CPIs. */
@NullMarked
package periscope.replay;

import org.jspecify.annotations.NullMarked;
