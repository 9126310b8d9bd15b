#pragma once

#include <QWidget>
#include <vector>

#include "widgets/teaching/lesson.h"

class QComboBox;
class QLabel;
class QTextBrowser;

namespace slamscope {

/// Shows one lesson of a list. It follows no link itself: it checks the link and reports what it asks for.
class LessonView : public QWidget {
  Q_OBJECT

 public:
  explicit LessonView(QWidget* parent = nullptr);

  /// Adds a lesson to the list. One of the same title is replaced, so that an author can reopen a draft.
  void add_lesson(const Lesson& lesson);
  void show_lesson(const QString& title);

 signals:
  void link_followed(const LessonLink& link);
  void open_requested();

 protected:
  void changeEvent(QEvent* event) override;

 private:
  void render_lesson();
  void follow(const QUrl& target);

  std::vector<Lesson> lessons_;
  QComboBox* titles_;
  QTextBrowser* text_;
  QLabel* refusal_;
};

}  // namespace slamscope
