/** The control thread, which makes plans, and the drivers that push them to a surface. */
package periscope.control;
