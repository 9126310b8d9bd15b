#pragma once

#include <QAbstractSpinBox>
#include <QLineEdit>

namespace slamscope {

/// Takes what is typed in the box with the focus as entered, so that a command acts on what the user sees.
inline void commit_typing(const QWidget& window) {
  if (auto* box = qobject_cast<QLineEdit*>(window.focusWidget()); box != nullptr && box->isModified())
    emit box->editingFinished();
  if (auto* box = qobject_cast<QAbstractSpinBox*>(window.focusWidget())) box->interpretText();
}

}  // namespace slamscope
