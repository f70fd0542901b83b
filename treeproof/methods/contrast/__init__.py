"""The contrast model: does an attachment beat its alternatives? See docs/contrast.md."""
