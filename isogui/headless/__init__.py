"""An analysis without the window: the work behind `isogui.read` and `isogui.analyze`."""
