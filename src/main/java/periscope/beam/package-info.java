/** Precoding, patterns and design: from a site and its users' channels to a beam plan. */
package periscope.beam;
