/** The ring, the stages that run on it, and their counters. Internal. */
@NullMarked
package periscope.service.pipeline;

import org.jspecify.annotations.NullMarked;
