/** Monte Carlo studies on the service's own beam design, detector and tracker. */
package periscope.study;
