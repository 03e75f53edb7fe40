"""A Qt window of three equal rows, which prints what happens to it."""

from PyQt6.QtWidgets import QApplication, QComboBox, QLineEdit, QPushButton, QVBoxLayout, QWidget


def say(text):
    print(text, flush=True)


app = QApplication(["qt"])
app.setStyleSheet(
    "QPushButton { background: #00ff00; border: 0 } QPushButton:checked { background: #ff0000 }"
)
button = QPushButton(checkable=True, clicked=lambda: say("clicked"))
choice = QComboBox(textActivated=lambda text: say(f"chose {text}"))
choice.addItems(["one", "two"])
entry = QLineEdit(textChanged=lambda text: say(f"text {text}"))

window = QWidget(windowTitle="Qt")
rows = QVBoxLayout(window)
for row in (button, choice, entry):
    row.setSizePolicy(row.sizePolicy().Policy.Expanding, row.sizePolicy().Policy.Expanding)
    rows.addWidget(row, stretch=1)
window.show()
app.exec()
