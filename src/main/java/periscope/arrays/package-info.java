/** Numeric arrays in other people's file formats. */
package periscope.arrays;
