#include "widgets/tuning/verdict_view.h"

#include <QLabel>
#include <QVBoxLayout>
#include <utility>

#include "widgets/common/disclosure.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/notices/message_view.h"
#include "widgets/theme/theme.h"

namespace slamscope {

QString verdict_title(Verdict verdict) {
  const QString word = to_qt(describe(verdict));
  return word.left(1).toUpper() + word.mid(1);
}

QColor verdict_colour(Verdict verdict) {
  if (verdict == Verdict::unknown) return theme().muted;
  if (verdict == Verdict::consistent) return theme().matched;
  return verdict == Verdict::overconfident || verdict == Verdict::lost ? theme().discarded : theme().warning;
}

VerdictView::VerdictView(const QString& name, bool one_line, QWidget* parent)
    : QWidget(parent), title_(make_paragraph()), sentences_(new MessageView), figures_(make_hint()) {
  title_->setObjectName(name);
  auto* const folded = new QWidget;
  auto* const details = new QVBoxLayout(folded);
  details->setContentsMargins({});
  auto* const column = new QVBoxLayout(this);
  column->setSpacing(2);
  column->setContentsMargins(9, 9, 9, 0);
  column->addWidget(title_);
  (one_line ? details : column)->addWidget(sentences_);
  details->addWidget(figures_);
  column->addWidget(new Disclosure(name + "_details", "Details", folded));
  follow_theme(this, [this] { restyle(); });
}

void VerdictView::show_verdict(const Diagnosis& diagnosis) {
  title_->setText(verdict_title(diagnosis.verdict));
  sentences_->set_message(to_qt(diagnosis.explanation + " " + diagnosis.advice).trimmed());
  title_->setToolTip(as_rich_text(to_qt(diagnosis.explanation)));
  QStringList figures;
  if (!diagnosis.details.empty()) figures << without_remedies(to_qt(diagnosis.details));
  if (diagnosis.autocorrelation)
    figures << "Successive innovations have a correlation of " +
                   QString::number(*diagnosis.autocorrelation, 'f', 2) + ", where 0 is right.";
  figures_->setText(figures.join('\n'));
  if (std::exchange(verdict_, diagnosis.verdict) != diagnosis.verdict) restyle();
}

void VerdictView::restyle() {
  QPalette ink;
  ink.setColor(QPalette::WindowText, verdict_colour(verdict_));
  title_->setPalette(ink);
  title_->setFont(theme().font(1.4, true));
}

}  // namespace slamscope
