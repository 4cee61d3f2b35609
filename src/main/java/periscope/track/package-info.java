/** From plots to tracks: track-before-detect over a sliding window of scans. */
package periscope.track;
