"""Make PDF documents from blocks of plain data, with one Typst template."""
