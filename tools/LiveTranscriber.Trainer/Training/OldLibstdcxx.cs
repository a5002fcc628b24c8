using System.Runtime.InteropServices;
using System.Text;

namespace LiveTranscriber.Trainer.Training;

/// <summary>
/// Lets TorchSharp load on systems such as Debian 12. Its native library asks for GLIBCXX_3.4.32, which they lack, but
/// the only symbol of that version is a marker (std::ios_base_library_init) that nothing calls. So a temporary copy that
/// asks for GLIBCXX_3.4.30 there is loaded in its place. The installed file is never changed.
/// </summary>
internal static class OldLibstdcxx
{
    private const string Library = "libLibTorchSharp.so", Wanted = "GLIBCXX_3.4.32", Present = "GLIBCXX_3.4.30";
    private const uint VersionNeedsSection = 0x6FFFFFFE;

    public static void LoadTorchSharpIfNeeded()
    {
        string? folder = new[] { AppContext.BaseDirectory, Path.Combine(AppContext.BaseDirectory, "runtimes", "linux-x64", "native") }
            .FirstOrDefault(candidate => File.Exists(Path.Combine(candidate, Library)));
        if (folder is null || NativeLibrary.TryLoad(Path.Combine(folder, Library), out _))
        {
            return;
        }

        byte[] elf = File.ReadAllBytes(Path.Combine(folder, Library));
        Dictionary<string, int> needs = VersionNeeds(elf);
        if (!needs.TryGetValue(Wanted, out int wanted) || !needs.TryGetValue(Present, out int present))
        {
            return;
        }

        // An Elf64_Vernaux has its hash at 0 and its name at 8.
        elf.AsSpan(present, 4).CopyTo(elf.AsSpan(wanted));
        elf.AsSpan(present + 8, 4).CopyTo(elf.AsSpan(wanted + 8));

        DirectoryInfo temporary = Directory.CreateTempSubdirectory("live-transcriber-");
        try
        {
            // The copy cannot find libtorch beside itself, so that is loaded first.
            NativeLibrary.Load(Path.Combine(folder, "libtorch.so"));
            string copy = Path.Combine(temporary.FullName, Library);
            File.WriteAllBytes(copy, elf);
            nint handle = NativeLibrary.Load(copy);
            NativeLibrary.SetDllImportResolver(typeof(TorchSharp.torch).Assembly, (name, _, _) => name == "LibTorchSharp" ? handle : 0);

            // TorchSharp also probes for the library by its bare name, which finds a loaded one by its soname.
        }
        finally
        {
            temporary.Delete(recursive: true);
        }
    }

    /// <summary>Where in the file each entry of .gnu.version_r lies, by name.</summary>
    private static Dictionary<string, int> VersionNeeds(byte[] elf)
    {
        Dictionary<string, int> entries = [];
        int sections = Int(0x28), sectionSize = Short(0x3A);
        foreach (int section in Enumerable.Range(0, Short(0x3C)).Select(i => sections + (i * sectionSize))
            .Where(at => Int(at + 4) == VersionNeedsSection))
        {
            int strings = Int(sections + (Int(section + 0x28) * sectionSize) + 0x18);
            for (int file = Int(section + 0x18), files = Int(section + 0x2C); files > 0; files--, file += Int(file + 12))
            {
                for (int entry = file + Int(file + 8), left = Short(file + 2); left > 0; left--, entry += Int(entry + 12))
                {
                    int name = strings + Int(entry + 8);
                    entries[Encoding.ASCII.GetString(elf, name, elf.AsSpan(name).IndexOf((byte)0))] = entry;
                }
            }
        }

        return entries;

        int Int(int at) => BitConverter.ToInt32(elf, at);
        int Short(int at) => BitConverter.ToUInt16(elf, at);
    }
}
