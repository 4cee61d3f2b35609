/** Complex arrays and the kernels that work on them. */
package periscope.dsp;
