#include <QAbstractButton>
#include <set>

#include "app/window/main_window.h"
#include "app/window/parts.h"
#include "core/experiment/account.h"
#include "widgets/common/qt_text.h"
#include "widgets/common/while_visible.h"
#include "widgets/diagnosis/data_panel.h"
#include "widgets/notices/banner.h"

namespace slamscope {
namespace {

/// The Diagnose workspace lists every notice beside the data. The others show, above the map, the first that
/// the user has not seen.
class NoticesPart : public QObject {
 public:
  explicit NoticesPart(MainWindow& window) : QObject(&window), session_(window.session()) {
    window.workspaces().add_panel(Workspace::diagnose, Side::left, panel_);
    window.add_banner(banner_);
    QAction* const reveal = window.add_action(Menu::none, "What Was Read", QKeySequence("Ctrl+Alt+I"),
                                              [this, &window] { window.workspaces().reveal(panel_); });
    reveal->setStatusTip("The notices, and what of the log was used, ignored and assumed");
    more_->setObjectName("all_notices");
    connect(more_, &QAbstractButton::clicked, reveal, &QAction::trigger);
    connect(panel_, &DataPanel::remedy_chosen, this,
            [this, &window](const Remedy& remedy) { window.apply_remedy(remedy, *panel_); });
    connect(banner_, &Banner::pressed, this, [this] { seen_.insert(notices_.begin(), notices_.end()); });
    connect(&session_, &Session::source_changed, this, [this] { seen_.clear(); });
    connect(&session_, &Session::run_changed, this, &NoticesPart::show_notices);
    connect(&window.workspaces(), &Workspaces::changed, this, &NoticesPart::show_notices);
    connect(&session_, &Session::run_changed, this, while_visible(panel_, [this] {
      job_->start([run = session_.run()](const Progress&) { return account_of(run->experiment); },
                  [this](const Account& account) { panel_->show_account(account); });
    }));
  }

 private:
  void show_notices() {
    if (!session_.run()) return;
    const Run& run = *session_.run();
    notices_ = run.log().notices;
    notices_.insert(notices_.end(), run.notices.begin(), run.notices.end());
    panel_->show_log(*run.experiment.log);
    panel_->show_notices(notices_);
    if (panel_->isVisibleTo(panel_->window())) seen_.insert(notices_.begin(), notices_.end());
    std::vector<std::string> unseen = notices_;
    std::erase_if(unseen, [this](const std::string& notice) { return seen_.contains(notice); });
    banner_->set_text(unseen.empty() ? "" : to_qt(unseen.front()));
    more_->setText(QString("%1 more…").arg(std::ssize(unseen) - 1));
    more_->setVisible(unseen.size() > 1);
  }

  Session& session_;
  DataPanel* panel_ = new DataPanel;
  Banner* banner_ = new Banner("notice_banner", &Theme::accent);
  QAbstractButton* more_ = banner_->add_button({});
  Job* job_ = new Job(this);
  std::vector<std::string> notices_;
  std::set<std::string> seen_;
};

}  // namespace

void attach_notices(MainWindow& window) { new NoticesPart(window); }

}  // namespace slamscope
