#include "server/storage/state_folder.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <charconv>

#include "util/text.h"

namespace tarry::server {
namespace {

using util::IsSessionName;

constexpr std::string_view kFree = "free";
constexpr std::string_view kLost = "lost";
constexpr std::string_view kImage = "image";
constexpr std::string_view kPreviousImage = "previous";
constexpr std::string_view kTemporaryPrefix = "draft-";

// The parts of the name EPOCH.HOLDER.
struct ClaimName {
  std::string Name() const { return std::to_string(epoch) + '.' + holder; }

  std::uint64_t epoch = 0;
  std::string holder;
};

// A listing made during a rename may show both names, so this takes the later epoch.
std::optional<ClaimName> FindClaim(const Path& session) {
  std::optional<ClaimName> latest;
  for (const std::string& name : NamesIn(session)) {
    ClaimName current{.holder = name.substr(name.find('.') + 1)};
    std::from_chars(name.data(), name.data() + name.size(), current.epoch);
    if (current.Name() != name || !IsSessionName(current.holder)) continue;
    if (!latest || current.epoch > latest->epoch) latest = std::move(current);
  }
  return latest;
}

// A state folder that is out of reach must not pass for one that has no sessions.
void CheckReachable(const Path& sessions) {
  if (access(sessions.c_str(), F_OK) != 0) ThrowErrno();
}

Path Prepare(const Path& root) {
  std::filesystem::create_directories(root);
  if (MakeFolder(root / "sessions")) SyncFolder(root);
  return root / "sessions";
}

}  // namespace

Claim::Claim(const Path& session, std::uint64_t epoch, std::string_view holder, bool was_abandoned)
    : path_(session / ClaimName{epoch, std::string(holder)}.Name()),
      epoch_(epoch),
      was_abandoned_(was_abandoned) {}

bool Claim::IsHeld() const {
  // While the state folder is itself out of reach, nothing shows that the claim has gone. The claim
  // is looked for through a descriptor, in case the folder goes or comes back in between.
  const Path sessions = path_.parent_path().parent_path().parent_path();
  const int folder = open(sessions.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0) return true;
  const bool held = faccessat(folder, path_.lexically_relative(sessions).c_str(), F_OK, 0) == 0 ||
                    (errno != ENOENT && errno != ESTALE);
  close(folder);
  return held;
}

std::optional<DiskFile> Claim::Open(Version version) const {
  return DiskFile::Open(path_ / (version == kLast ? kImage : kPreviousImage));
}

void Claim::QuarantineLast() const { Rename(path_ / kImage, path_ / "damaged"); }

Path Claim::TemporaryPath(std::uint64_t number) const {
  return path_ / (std::string(kTemporaryPrefix) + std::to_string(number));
}

void Claim::Commit(const TemporaryImage& temporary) const {
  temporary.file_.Sync();
  // A crash between these leaves the last good image as the previous one, which is then loaded.
  Rename(path_ / kImage, path_ / kPreviousImage);
  if (!Rename(temporary.path_, path_ / kImage)) ThrowErrno();
  SyncFolder(path_);
}

// This is not synced. If a loss of power undoes it, the next load only reports a needless rollback.
void Claim::Release(bool up_to_date) const {
  Rename(path_, Path(path_).replace_extension(up_to_date ? kFree : kLost));
}

StateFolder::StateFolder(const Path& root, std::chrono::microseconds lease)
    : sessions_(Prepare(root)), lease_(root / "servers", lease) {}

bool StateFolder::IsAnotherLiveServer(const std::string& holder) const {
  return holder != kFree && holder != kLost && holder != lease_.id() && lease_.IsAlive(holder);
}

bool StateFolder::Has(const SessionKey& key) const { return FindClaim(FolderOf(key)).has_value(); }

std::vector<StateFolder::Listed> StateFolder::List(const std::string& owner,
                                                   const std::string& after,
                                                   std::size_t count) const {
  CheckReachable(sessions_);
  std::vector<std::string> names = NamesIn(sessions_ / owner);
  std::erase_if(names, [&](const auto& name) { return name <= after || !IsSessionName(name); });
  std::ranges::sort(names);
  std::vector<Listed> page;
  for (const std::string& name : names) {
    if (page.size() == count) break;
    if (const auto current = FindClaim(FolderOf({owner, name}))) {
      page.push_back({name, IsAnotherLiveServer(current->holder)});
    }
  }
  return page;
}

// The folder is built elsewhere and then renamed into place, so no session ever lacks an image.
std::optional<Claim> StateFolder::Create(const SessionKey& key, std::string_view image) {
  const Path staging = lease_.ScratchPath();
  try {
    const Claim first(staging, 1, lease_.id(), /*was_abandoned=*/false);
    MakeFolder(staging);
    MakeFolder(first.path_);
    TemporaryImage temporary(first.TemporaryPath(0));
    temporary.Write(image);
    first.Commit(temporary);
    SyncFolder(staging);
    if (MakeFolder(sessions_ / key.owner)) SyncFolder(sessions_);
    if (Rename(staging, FolderOf(key))) {
      SyncFolder(sessions_ / key.owner);
      return Claim(FolderOf(key), 1, lease_.id(), /*was_abandoned=*/false);
    }
  } catch (const std::system_error&) {
    RemoveQuietly(staging);
    throw;
  }
  RemoveQuietly(staging);
  return std::nullopt;
}

std::optional<Claim> StateFolder::Take(const SessionKey& key) {
  const Path session = FolderOf(key);
  const std::optional<ClaimName> current = FindClaim(session);
  if (!current) {
    CheckReachable(sessions_);
    return std::nullopt;
  }
  if (IsAnotherLiveServer(current->holder)) {
    lease_.RequestHandOver(current->holder, key.ToString());
    throw HeldByAnotherServer();
  }
  Claim claim(session, current->epoch + 1, lease_.id(), current->holder != kFree);
  if (!Rename(session / current->Name(), claim.path_)) throw HeldByAnotherServer();
  // Without this, a loss of power could bring back the name `free`, and so hide a rollback.
  SyncFolder(session);
  // The old holder may be in the middle of a commit, with its path already resolved. Deleting its
  // temporary images makes that commit fail.
  for (const std::string& name : NamesIn(claim.path_)) {
    if (name.starts_with(kTemporaryPrefix)) RemoveQuietly(claim.path_ / name);
  }
  return claim;
}

void StateFolder::ReleaseStaleClaim(const SessionKey& key) const {
  const std::optional<ClaimName> current = FindClaim(FolderOf(key));
  if (!current || current->holder != lease_.id()) return;
  Claim(FolderOf(key), current->epoch, current->holder, /*was_abandoned=*/true)
      .Release(/*up_to_date=*/false);
}

bool StateFolder::Remove(const Claim& claim) {
  const Path staging = lease_.ScratchPath();
  if (!Rename(claim.path_, staging)) return false;
  RemoveQuietly(staging);
  const Path session = claim.path_.parent_path();
  // This fails, as it should, if another server has just made a session of the same name.
  rmdir(session.c_str());
  SyncFolder(session.parent_path());
  return true;
}

}  // namespace tarry::server
