"""The frame round the workspaces: main window, menus, start page and status bar."""
