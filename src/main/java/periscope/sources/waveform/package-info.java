/** Time samples of plain OFDM or 5G NR, turned into symbols. Internal. */
@NullMarked
package periscope.sources.waveform;

import org.jspecify.annotations.NullMarked;
