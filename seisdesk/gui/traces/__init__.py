"""Views of many traces against time: the drawing, the navigation and the marks on them."""
