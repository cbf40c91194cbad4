"""The ribbon tab. VBA sends the cells and moves sheets; the work, and every decision, is here."""
