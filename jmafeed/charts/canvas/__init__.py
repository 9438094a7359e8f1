"""What every chart is drawn on and with: the sheet, axes, symbols and wording."""
