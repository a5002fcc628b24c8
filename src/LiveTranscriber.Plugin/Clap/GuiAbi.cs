namespace LiveTranscriber.Plugin.Clap;

// The editor's part of Abi.cs.
#pragma warning disable CS0649

internal unsafe struct PluginGui
{
    public delegate* unmanaged<Plugin*, byte*, byte, byte> IsApiSupported;
    public delegate* unmanaged<Plugin*, byte**, byte*, byte> GetPreferredApi;
    public delegate* unmanaged<Plugin*, byte*, byte, byte> Create;
    public delegate* unmanaged<Plugin*, void> Destroy;
    public delegate* unmanaged<Plugin*, double, byte> SetScale;
    public delegate* unmanaged<Plugin*, int*, int*, byte> GetSize;
    public delegate* unmanaged<Plugin*, byte> CanResize;
    public delegate* unmanaged<Plugin*, GuiResizeHints*, byte> GetResizeHints;
    public delegate* unmanaged<Plugin*, int*, int*, byte> AdjustSize;
    public delegate* unmanaged<Plugin*, int, int, byte> SetSize;
    public delegate* unmanaged<Plugin*, Window*, byte> SetParent, SetTransient;
    public delegate* unmanaged<Plugin*, byte*, void> SuggestTitle;
    public delegate* unmanaged<Plugin*, byte> Show, Hide;
}

internal unsafe struct Window
{
    public byte* Api;
    public nint Ptr;
}

internal struct GuiResizeHints
{
    public byte CanResizeHorizontally, CanResizeVertically, PreserveAspectRatio;
    public uint AspectRatioWidth, AspectRatioHeight;
}

internal unsafe struct PluginTimerSupport
{
    public delegate* unmanaged<Plugin*, uint, void> OnTimer;
}

internal unsafe struct HostTimerSupport
{
    public delegate* unmanaged<Host*, uint, uint*, byte> RegisterTimer;
    public delegate* unmanaged<Host*, uint, byte> UnregisterTimer;
}
