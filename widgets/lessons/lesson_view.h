#pragma once

#include <QWidget>
#include <vector>

#include "widgets/lessons/lesson.h"

class QComboBox;
class QLabel;
class QPushButton;
class QTextBrowser;

namespace slamscope {

/// Shows one lesson of a list, with its current step marked. It sets no scene itself: it reports what to
/// show.
class LessonView : public QWidget {
  Q_OBJECT

 public:
  explicit LessonView(QWidget* parent = nullptr);

  /// Adds a lesson to the list. One of the same title is replaced, so that an author can reopen a draft.
  void add_lesson(const Lesson& lesson);
  [[nodiscard]] const std::vector<Lesson>& lessons() const { return lessons_; }
  /// With no step current.
  void show_lesson(const QString& title);
  [[nodiscard]] const Lesson& lesson() const;

  [[nodiscard]] const std::vector<LessonStep>& steps() const { return steps_; }
  /// −1 for none.
  [[nodiscard]] int current_step() const { return current_; }
  void mark_step(int index);
  /// Marks it and asks for its scene, if there is such a step.
  void go_to_step(int index);

 signals:
  void step_marked();
  void step_chosen(const slamscope::LessonStep& step);
  /// A link in the text, which acts on the scene as it is.
  void link_followed(const slamscope::LessonLink& link);

 protected:
  void changeEvent(QEvent* event) override;

 private:
  void render_lesson();
  void follow(const QUrl& target);

  std::vector<Lesson> lessons_;
  std::vector<LessonStep> steps_;
  int current_ = -1;
  QComboBox* titles_;
  QTextBrowser* text_;
  QLabel* refusal_;
  QPushButton* back_;
  QPushButton* next_;
};

}  // namespace slamscope
