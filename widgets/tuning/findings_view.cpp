#include "widgets/tuning/findings_view.h"

#include <QLabel>
#include <QListWidget>
#include <QPushButton>
#include <QVBoxLayout>
#include <algorithm>

#include "core/parameters/text.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/curve_plot.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/theme/theme.h"
#include "widgets/tuning/drive_view.h"

namespace slamscope {

FindingsView::FindingsView(QWidget* parent)
    : QWidget(parent),
      headline_(make_paragraph()),
      list_(new QListWidget),
      text_(make_paragraph()),
      plot_(new CurvePlot),
      apply_(new QPushButton("Apply")),
      apply_all_(new QPushButton("Apply all")),
      limits_(make_hint()),
      copy_(new QPushButton("Copy")),
      drive_(new DriveView) {
  headline_->setObjectName("findings_headline");
  list_->setObjectName("findings");
  list_->setAccessibleName("Findings, worst first");
  list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  list_->setWordWrap(true);
  list_->setTextElideMode(Qt::ElideNone);
  list_->setResizeMode(QListView::Adjust);
  text_->setObjectName("finding_text");
  plot_->setObjectName("evidence");
  plot_->setMinimumHeight(210);
  apply_->setObjectName("apply_finding");
  apply_all_->setObjectName("apply_findings");
  apply_all_->setToolTip("Applies the sure findings, and leaves the others");
  limits_->setObjectName("cannot_tell");
  copy_->setObjectName("copy_fix");
  auto* const report = new QPushButton("Report…");
  report->setObjectName("save_report");
  report->setToolTip("Saves all of this as one web page, for a colleague");

  auto* buttons = new QHBoxLayout;
  buttons->addWidget(apply_);
  buttons->addWidget(apply_all_);
  buttons->addWidget(copy_);
  buttons->addWidget(report);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->addWidget(headline_);
  column->addWidget(list_);
  column->addLayout(buttons);
  for (QWidget* part : std::initializer_list<QWidget*>{text_, plot_, limits_, drive_})
    column->addWidget(part);

  connect(list_, &QListWidget::currentRowChanged, this, &FindingsView::show_chosen);
  connect(apply_, &QPushButton::clicked, this, [this] { emit applied(chosen()->fix, "Apply a finding"); });
  connect(apply_all_, &QPushButton::clicked, this,
          [this] { emit applied(report_.fixes(), "Apply all findings"); });
  connect(copy_, &QPushButton::clicked, this, [this] { emit copy_requested(list_->currentRow()); });
  connect(report, &QPushButton::clicked, this, &FindingsView::report_requested);
  follow_theme(this, [this] { show_chosen(); });
  clear();
}

void FindingsView::show_report(FaultReport report, const Parameters& diagnosed) {
  list_->clear();
  report_ = std::move(report);
  diagnosed_ = now_ = diagnosed;
  for (const Finding& finding : report_.findings) {
    list_->addItem(QString());
    list_->item(list_->count() - 1)->setToolTip(as_rich_text(to_qt(finding.headline())));
  }
  headline_->setText(to_qt(report_.headline()));
  list_->setVisible(list_->count() > 0);
  apply_all_->setVisible(list_->count() > 1);
  list_->setCurrentRow(0);
  follow(diagnosed);
  show();
}

void FindingsView::clear() {
  list_->clear();
  report_ = {};
  hide();
}

void FindingsView::follow(const Parameters& now) {
  now_ = now;
  for (int row = 0; row < list_->count(); ++row) {
    const Finding& finding = report_.findings[row];
    const QString mark =
        !finding.fix.empty() && is_in_force(finding.fix) ? "✓" : QString::number(row + 1) + '.';
    list_->item(row)->setText(mark + ' ' + to_qt(finding.headline()));
  }
  const Assignments fixes = report_.fixes();
  const bool has_moved_on = std::ranges::any_of(now.differences_from(diagnosed_), [&](const auto& change) {
    const Role role = parameter(change.first).role;
    return !fixes.contains(change.first) && role != Role::simulator && role != Role::true_noise &&
           role != Role::debug;
  });
  limits_->setText((has_moved_on ? "Other parameters have changed since this diagnosis. " : "") +
                   to_qt(join(report_.limits, " ")));
  limits_->setVisible(!limits_->text().isEmpty());
  apply_all_->setEnabled(!is_in_force(fixes));
  show_chosen();
}

const Finding* FindingsView::chosen() const {
  return list_->currentRow() < 0 ? nullptr : &report_.findings[list_->currentRow()];
}

bool FindingsView::is_in_force(const Assignments& fix) const {
  Parameters fixed = now_;
  fixed.apply(fix);
  return fixed.differences_from(now_).empty();
}

void FindingsView::show_chosen() {
  constexpr int most_rows = 6;
  // Before it is first shown, the list has no width of its own to wrap by.
  const int panel_width = parentWidget() == nullptr ? width() : parentWidget()->width();
  const int room = (list_->isVisible() ? list_->viewport()->width() : panel_width - 30) - 10;
  int height = 2 * list_->frameWidth() + 2;
  for (int row = 0; row < list_->count(); ++row) {
    QListWidgetItem& item = *list_->item(row);
    item.setSizeHint(
        {room, fontMetrics().boundingRect(0, 0, room, 0, Qt::TextWordWrap, item.text()).height() + 4});
    height += row < most_rows ? item.sizeHint().height() : 0;
  }
  list_->setFixedHeight(height);
  const Finding* finding = chosen();
  text_->setText(finding != nullptr ? to_qt(finding->text) : QString());
  text_->setVisible(finding != nullptr);
  apply_->setVisible(finding != nullptr);
  plot_->setVisible(finding != nullptr && !finding->evidence.before.empty());
  copy_->setVisible(finding != nullptr);
  if (finding == nullptr) return;
  copy_->setEnabled(finding->sure);
  copy_->setToolTip(finding->sure ? "Copies the fix as text to paste into the robot's files"
                                  : "Only a sure finding has a fix for the robot");

  std::vector<std::string> changes;
  for (const auto& [name, value] : finding->fix)
    changes.push_back(std::string(name).append(" = ").append(value));
  apply_->setToolTip(changes.empty() ? "No parameter mends this" : as_rich_text(to_qt(join(changes, ", "))));
  apply_->setText(finding->sure ? "Apply" : "Try");
  apply_->setEnabled(!is_in_force(finding->fix));
  const Evidence& evidence = finding->evidence;
  plot_->set_labels(to_qt(evidence.x_label), to_qt(evidence.y_label));
  std::vector<PlotCurve> curves = {
      {to_qt(evidence.before_label), theme().discarded, PlotCurve::Look::dots, evidence.before}};
  if (!evidence.after.empty())
    curves.push_back({to_qt(evidence.after_label), theme().matched, PlotCurve::Look::dots, evidence.after});
  plot_->set_curves(curves);
}

}  // namespace slamscope
