/** The ring, the stages that run on it, and their counters. */
package periscope.pipeline;
