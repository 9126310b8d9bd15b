#pragma once

#include <QBoxLayout>
#include <QWidget>

#include "widgets/notices/remedy.h"

class QLabel;

namespace slamscope {

/// A message of the core as the window shows it: its sentences, and a button for each thing that it asks for.
class MessageView : public QWidget {
  Q_OBJECT

 public:
  /// The buttons go below the text, or beside it.
  explicit MessageView(QBoxLayout::Direction direction = QBoxLayout::TopToBottom, QWidget* parent = nullptr);

  void set_message(const QString& message);
  [[nodiscard]] QString text() const;

 private:
  QString message_;
  QLabel* label_;
  QBoxLayout* layout_;
};

/// The window that a MessageView is in. It gets the remedies that the user chooses.
class RemedyTaker {
 public:
  virtual ~RemedyTaker() = default;
  virtual void apply_remedy(const Remedy& remedy, const QWidget& from) = 0;
};

}  // namespace slamscope
