#include "work/ledger.h"

#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <system_error>
#include <utility>
#include <vector>

#include "hadal/error.h"
#include "work/stored_file.h"
#include "work/work_folder.h"

namespace hadal {
namespace {

struct LedgerEntry {
  bool operator==(const LedgerEntry&) const = default;

  std::uint64_t size;
  std::uint64_t checksum;
};

LedgerEntry entry_for(const std::filesystem::path& file) {
  const StoredFile stored(file);
  LedgerEntry entry{stored.size(), 0};
  std::vector<Bytef> part;
  for (std::uint64_t done = 0; done < entry.size; done += part.size()) {
    part.resize(std::min<std::uint64_t>(entry.size - done, 1 << 18));
    stored.read(done, std::as_writable_bytes(std::span(part)));
    entry.checksum = crc32_z(entry.checksum, part.data(), part.size());
  }
  return entry;
}

}  // namespace

Ledger::Ledger(const std::filesystem::path& folder, Naming name_of, const Job& job)
    : file_(folder / "ledger"), name_of_(std::move(name_of)) {
  make_folder(folder);
  const StoredFile stored(file_);
  std::vector<LedgerEntry> entries(stored.size() / sizeof(LedgerEntry));
  stored.read(0, std::as_writable_bytes(std::span(entries)));
  for (const LedgerEntry& entry : entries) {
    job.check_cancel();
    if (entry.size == 0 || entry != entry_for(name_of_(count_))) break;
    ++count_;
  }
  store_file(file_, std::as_bytes(std::span(entries).first(count_)), job);
}

void Ledger::add() {
  const LedgerEntry entry = entry_for(name_of_(count_++));
  std::ofstream stream(file_, std::ios::binary | std::ios::app);
  stream.write(reinterpret_cast<const char*>(&entry), sizeof(entry));
  stream.close();
  if (!stream) {
    throw Error(Error::Kind::environment,
                "cannot write " + file_.string() + ": " + std::generic_category().message(errno));
  }
}

}  // namespace hadal
