#pragma once

#include <QWidget>

#include "core/metrics/verdict.h"

class QLabel;

namespace slamscope {

class MessageView;

/// Such as "Too cautious".
[[nodiscard]] QString verdict_title(Verdict verdict);
[[nodiscard]] QColor verdict_colour(Verdict verdict);

/// The verdict on a run: a word, a sentence and what to do, with its figures under Details.
class VerdictView : public QWidget {
 public:
  /// With `one_line`, all but the word is under Details.
  VerdictView(const QString& name, bool one_line, QWidget* parent = nullptr);

  void show_verdict(const Diagnosis& diagnosis);

 private:
  void restyle();

  Verdict verdict_ = Verdict::unknown;
  QLabel* title_;
  MessageView* sentences_;
  QLabel* figures_;
};

}  // namespace slamscope
