#include "widgets/help/terms.h"

#include <QApplication>
#include <QHelpEvent>
#include <QLabel>
#include <QRegularExpression>
#include <QToolTip>
#include <vector>

#include "widgets/help/manual_window.h"

namespace slamscope {
namespace {

struct GlossaryEntry {
  QRegularExpression spellings;
  QString explanation;
};

/// The rows of the manual's table, "| spelling, spelling | meaning |".
std::vector<GlossaryEntry> read_glossary() {
  std::vector<GlossaryEntry> entries;
  for (const QString& line : manual_text("terms.md").section("|---|\n", 1).split('\n')) {
    const QStringList cells = line.split('|');
    if (cells.size() < 4) continue;
    QStringList spellings = cells[1].trimmed().split(", ");
    const QString explanation =
        "<p><b>" + spellings.front().toHtmlEscaped() + "</b>: " + cells[2].trimmed().toHtmlEscaped() + "</p>";
    for (QString& spelling : spellings) spelling = QRegularExpression::escape(spelling);
    entries.push_back({QRegularExpression(R"((?<!\p{L})(?:)" + spellings.join('|') + R"()s?(?!\p{L}))",
                                          QRegularExpression::CaseInsensitiveOption),
                       explanation});
  }
  return entries;
}

class TermTooltips : public QObject {
 public:
  using QObject::QObject;

  bool eventFilter(QObject* watched, QEvent* event) override {
    if (event->type() != QEvent::ToolTip) return false;
    auto* const label = qobject_cast<QLabel*>(watched);
    if (label == nullptr) return false;
    for (const QWidget* holder = label; holder != nullptr; holder = holder->parentWidget()) {
      if (!holder->toolTip().isEmpty()) return false;
    }
    const QString tip = explain_terms(label->text());
    if (!tip.isEmpty()) QToolTip::showText(static_cast<QHelpEvent*>(event)->globalPos(), tip, label);
    return !tip.isEmpty();
  }
};

}  // namespace

QString explain_terms(const QString& text) {
  constexpr int most_terms = 4;  // more would make a tooltip that nobody reads
  static const std::vector<GlossaryEntry> glossary = read_glossary();
  // The glossary goes from everyday words to rare ones, which need explaining more.
  QStringList found;
  for (auto entry = glossary.rbegin(); entry != glossary.rend() && found.size() < most_terms; ++entry) {
    if (text.contains(entry->spellings)) found << entry->explanation;
  }
  return found.join("");
}

void explain_terms_in_tooltips(QObject* owner) { qApp->installEventFilter(new TermTooltips(owner)); }

}  // namespace slamscope
