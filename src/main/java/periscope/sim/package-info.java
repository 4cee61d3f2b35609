/** A simulated sky, radio and surface controller. */
package periscope.sim;
