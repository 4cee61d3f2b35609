/** From CPIs to plots: the correlators, clutter and noise, and the plot extractor. */
package periscope.detect;
