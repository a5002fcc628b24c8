using System.Runtime.InteropServices;

namespace LiveTranscriber.Plugin.Vst3;

/// <summary>What the host points to for one interface of an instance.</summary>
internal unsafe struct Face
{
    public nint* Methods;
    public Vst3Object* Owner;

    public readonly Vst3Plugin Plugin => Heap.Find<Vst3Plugin>(Owner->Handle);
}

/// <summary>An instance as the host holds it: one counted object that is both the processor and its controller.</summary>
internal unsafe struct Vst3Object
{
    public nint Handle;
    private Face component, processor, requirements, controller;
    private int references;

    public static int Create(Uid* interfaceId, void** made)
    {
        Vst3Object* self = Heap.Keep(new Vst3Object { Handle = Heap.Hold(new Vst3Plugin()), references = 1 });
        self->component = new Face { Methods = Vst3Component.Methods, Owner = self };
        self->processor = new Face { Methods = Vst3AudioProcessor.Methods, Owner = self };
        self->requirements = new Face { Methods = Vst3AudioProcessor.RequirementMethods, Owner = self };
        self->controller = new Face { Methods = Vst3Controller.Methods, Owner = self };
        int result = Query(self, interfaceId, made);
        Drop(self);
        return result;
    }

    /// <summary>An interface's table: FUnknown's methods, and then its own in the order of its header.</summary>
    public static nint* Table(params ReadOnlySpan<nint> methods) => Heap.Keep<nint>(
    [
        (nint)(delegate* unmanaged<Face*, Uid*, void**, int>)&QueryInterface,
        (nint)(delegate* unmanaged<Face*, int>)&AddRef,
        (nint)(delegate* unmanaged<Face*, int>)&Release,
        .. methods,
    ]);

    /// <summary>For a method that only answers "ok", "none" or null. In every 64-bit convention it may ignore its arguments.</summary>
    public static nint Zero => (nint)(delegate* unmanaged<nint>)&ReturnZero;

    public static nint NotImplemented => (nint)(delegate* unmanaged<int>)&ReturnNotImplemented;

    public static int Hold(Vst3Object* self) => Interlocked.Increment(ref self->references);

    public static int Drop(Vst3Object* self)
    {
        int left = Interlocked.Decrement(ref self->references);
        if (left == 0)
        {
            Heap.Release(self->Handle);
            NativeMemory.Free(self);
        }

        return left;
    }

    [UnmanagedCallersOnly]
    private static nint ReturnZero() => 0;

    [UnmanagedCallersOnly]
    private static int ReturnNotImplemented() => Result.NotImplemented;

    [UnmanagedCallersOnly]
    private static int QueryInterface(Face* face, Uid* id, void** found) => Query(face->Owner, id, found);

    [UnmanagedCallersOnly]
    private static int AddRef(Face* face) => Hold(face->Owner);

    [UnmanagedCallersOnly]
    private static int Release(Face* face) => Drop(face->Owner);

    private static int Query(Vst3Object* self, Uid* id, void** found)
    {
        *found = Uid.FUnknown.Matches(id) || Uid.IPluginBase.Matches(id) || Uid.IComponent.Matches(id) ? &self->component
            : Uid.IAudioProcessor.Matches(id) ? &self->processor
            : Uid.IProcessContextRequirements.Matches(id) ? &self->requirements
            : Uid.IEditController.Matches(id) ? &self->controller
            : null;
        if (*found is null)
        {
            return Result.NoInterface;
        }

        Hold(self);
        return Result.Ok;
    }
}
